// SPDX-License-Identifier: MIT
pragma solidity ^0.8.39;

import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";

contract Nft is ERC721("Nft", "NFT") {
    error NotOwner();

    address private immutable minter = msg.sender;

    function mint(address to, uint256 id) external {
        require(msg.sender == minter, NotOwner());
        _mint(to, id);
    }
}
